import pytest

import miner
from miner.formats.write import render
from rulekit.testing import random_net

IMPORT = """async (xml) => {
  const viewer = new BpmnJS({ container: document.body });
  const { warnings } = await viewer.importXML(xml);
  const drawn = viewer.get("elementRegistry").getAll();
  viewer.destroy();
  return {
    warnings: warnings.map((warning) => warning.message),
    tasks: drawn.filter((e) => e.type === "bpmn:Task").map((e) => e.businessObject.name),
    flows: drawn.filter((e) => e.type === "bpmn:SequenceFlow").length,
  };
}"""


@pytest.fixture
def assert_imports(page, bpmn_js):
    page.add_script_tag(path=bpmn_js)

    def check(net, log=None):
        xml = render(net, ".bpmn", log=log).decode()
        found = page.evaluate(IMPORT, xml)
        assert found["warnings"] == []
        assert set(found["tasks"]) == set(net.activities)
        assert found["flows"] == xml.count("<sequenceFlow ")

    return check


@pytest.mark.parametrize("log", ["helpdesk", "sepsis"])
def test_it_imports_mined_models(assert_imports, shared, log):
    result = miner.discover(shared / "logs" / f"{log}.json", spec="paper")
    assert_imports(result.net, result.log)


def test_it_imports_random_models_with_markup_in_a_name(assert_imports):
    for seed in range(5):
        net = random_net(seed, 12)
        assert_imports(net.relabel(net.labelled("a")[0], '<b>"&amp;"</b>\n🙂'))
