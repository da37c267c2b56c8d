"""Rewrites whose verdict is known: a left side, a right side, and a role if it needs one."""

from rulekit import Role, rewrite

ONE = "t: I -> O"
TWO = "t: I -> M; u: M -> O"
EDIT, REDUCE = Role.EDIT, Role.REDUCE

RIGHT = {
    "after": (ONE, "t: I -> p; x[new]: p -> O"),
    "beside": (ONE, "split: I -> a b; t: a -> c; x[new]: b -> d; join: c d -> O"),
    "untwin": ("t[silent]: I -> O; u[silent]: I -> O", ONE, REDUCE),
    # Van der Aalst's transformations of workflow nets, and some of them backwards
    "division": (ONE, "x[new]: I -> p; t: p -> O"),
    "specialisation": (ONE, "t: I -> O; x[new]: I -> O"),
    "generalisation": ("t: I -> O; u[silent]: I -> O", ONE, EDIT),
    "parallel-tasks": (ONE, "t: I -> a b; x[new]: a -> c; y: b -> d; join: c d -> O"),
    "iteration": (ONE, "enter: I -> p; t: p -> q; x[new]: q -> p; leave: q -> O"),
    "parallelisation": (
        "t: I -> p; u: p -> O",
        "split: I -> a b; t: a -> c; u: b -> d; join: c d -> O",
        EDIT,
    ),
    "sequentialisation": (
        "split[silent]: I -> a b; t: a -> c; u: b -> d; join[silent]: c d -> O",
        "t: I -> p; u: p -> O",
        EDIT,
    ),
    "swap": ("t: I -> p; u: p -> O", "u: I -> q; t: q -> O", EDIT),
    # Murata's six reductions
    "series-places": ("t: I -> p O; u[silent]: p -> q", "t: I -> q O", REDUCE),
    "series-transitions": ("t: I -> p O; u[silent]: p -> P", "t: I -> O P", REDUCE),
    "parallel-places": ("t: I -> p q O; u: p q J -> P", "t: I -> q O; u: q J -> P", REDUCE),
    "parallel-transitions": ("t[silent]: p -> q; u[silent]: p -> q", "t: p -> q", REDUCE),
    "self-loop-place": (
        "s: I -> p q; t: p q -> p r; u: p q -> O; v: r -> q",
        "s: I -> a; t: a -> b; u: a -> O; v: b -> a",
        REDUCE,
    ),
    "self-loop-transition": ("t: I -> O; u[silent]: O -> O", ONE, REDUCE),
    # No process tree has these
    "crossed": (
        ONE,
        "s: I -> a b; t: a -> c d; x[new]: b -> e; u: c -> f; v: d e -> g; j: f g -> O",
    ),
    "synchronise": (
        "s: I -> a b; t: a -> c; u: b -> d; j: c d -> O",
        "s: I -> e f; t: e -> g r; u: f r -> h; j: g h -> O",
        EDIT,
    ),
    "two-ways-in": (ONE, "t: I -> p; x[new]: I -> q; u: p -> q; v: q -> p; y: p -> O; z: q -> O"),
    # Groups: the paper's abstraction and its dual, and fusing places of any degree
    "abstraction": ("t*: I* -> S O*", "t*: I* -> p O*; x[new]: p -> S"),
    "dual-of-some": ("t*: S -> O*", "x[new]: S -> p; t*: p -> O*"),
    "dual-of-all": ("t*[all]: S I* -> O*", "x[new]: S -> p; t*: p I* -> O*"),
    "fusion": ("t*: I* -> p O*; u[silent]: p -> P", "t*: I* -> P O*", REDUCE),
    "fusion-forward": ("u[silent]: I -> p; t*: p -> O*", "t*: I -> O*", REDUCE),
    "untwin-all": ("t[silent]: I -> O; u*[silent]: I -> O", ONE, REDUCE),
    "beside-a-choice": ("t*: I -> O", "s: I -> a b; t*: a -> c; x[new]: b -> d; j: c d -> O"),
    "before-a-lone-join": ("t[all]: p I -> O", "x[new]: p -> q; t: q I -> O"),
    "two-groups": (
        "t*: I* -> S O*; u*: J* -> S P*",
        "t*: I* -> p O*; u*: J* -> p P*; x[new]: p -> S",
    ),
    # Copies of a label
    "unroll": (ONE, "t: I -> p; u[like t]: p -> O", EDIT),
    "own-branch": (
        "t: I -> M; u: M -> O",
        "t: I -> p; u: M -> O; v[like u]: p -> O; w: p -> M",
        EDIT,
    ),
    "split-the-merge": (
        "t: I -> p; u: J -> p; v: p -> O",
        "t: I -> a; u: J -> b; v: a -> O; w[like v]: b -> O",
        EDIT,
    ),
    # Others
    "skip-three": (
        "t: I -> M; u: M -> N; v: N -> O",
        "t: I -> M; u: M -> N; v: N -> O; x[new]: I -> O",
    ),
    "redo": (TWO, f"{TWO}; x[new]: M -> I"),
    "meanwhile": (ONE, "t: I -> O; x[new]: I -> I"),
    "retry": (ONE, "t: I -> p; x[new]: p -> I; done: p -> O"),
    "choose-later": ("t: I -> O; u: I -> P", "x[new]: I -> p; t: p -> O; u: p -> P"),
    "merge-first": ("t: I -> O; u: J -> O", "t: I -> p; u: J -> p; x[new]: p -> O"),
    "on-one-branch": ("t: I -> p O", "t: I -> q O; x[new]: q -> p"),
    "before-a-join": ("t: I -> p; u: p j -> O", "t: I -> q; x[new]: j -> r; u: q r -> O"),
    "twin-places": ("t: I -> S; u[silent]: S -> O", ONE, REDUCE),
    "crossroads": (
        "a[silent]: I -> p; b[silent]: J -> p; c[silent]: p -> O; d[silent]: p -> P",
        "e: I -> O; f: I -> P; g: J -> O; h: J -> P",
        EDIT,
    ),
}

WRONG = {
    "leaky": (ONE, "t: I -> O p; x[new]: p -> p"),
    "split-then-merge": (ONE, "t: I -> a b; x[new]: a -> O; y: b -> O"),
    "choose-then-join": (ONE, "t: I -> a; x[new]: I -> b; join: a b -> O"),
    "unmarked-cycle": (ONE, "s: I -> a; t: a p -> b q; x[new]: q -> p; e: b -> O"),
    "waiting-for-each-other": (ONE, "s: I -> a b; t: a p -> c q; x[new]: b q -> d p; j: c d -> O"),
    "loop-out-of-a-branch": (ONE, "s: I -> a b; t: a -> c; x[new]: c -> I; j: c b -> O"),
    "second-token": (ONE, "s: I -> p; t: p -> q r; x[new]: q -> p; e: r -> O"),
    "dead-end": (ONE, "t: I -> O; x[new]: I -> p; y: p -> p"),
    # Right in a plain sequence: these need a context to show
    "way-back": (ONE, "t: I -> O; x[new]: O -> I"),
    "wait-behind": (ONE, "t: I -> O; x[new]: O -> O"),
    "side-branch": (TWO, "t: I -> M a; x[new]: a -> b; u: M b -> O"),
    "side-branch-on-a-kept-place": (
        "t: I -> p; u: p -> O",
        "t: I -> p a; x[new]: a -> b; u: p b -> O",
    ),
    "before-one-input": ("t: p I -> O", "x[new]: p -> q; t: q I -> O"),
    "skip-from-one-input": ("t: p I -> O", "t: p I -> O; x[new]: p -> O"),
    "skip-to-one-output": ("t: I -> p O", "t: I -> p O; x[new]: I -> p"),
    "delay-the-others": ("t: I -> p O", "t: I -> p q; x[new]: q -> O"),
    "jump": ("t: I -> O; u: J -> P", "t: I -> O; u: J -> P; x[new]: I -> P"),
    "drop-an-option": ("t: I -> O; u[silent]: I -> P; v: P -> O", "t: I -> O; v: P -> O", EDIT),
    "drop-the-way-back": (
        "t: I -> M; u[silent]: M -> I; v: M -> O",
        "t: I -> M; v: M -> O",
        EDIT,
    ),
    "choice-into-join": ("t[silent]: I -> p; u: p j -> O", "u: I j -> O", EDIT),
    "drop-a-partner": ("t: I -> p q; u: p J -> O", "t: I -> q; u: J -> O; v: q -> q", EDIT),
    "dual-of-neither": ("t*: S I* -> O*", "x[new]: S -> p; t*: p I* -> O*"),
    "one-place-for-all-clusters": ("t*: I* -> O*; s: J -> P", "t*: I* p -> O*; s: J -> P p", EDIT),
    "delay-for-all": ("t*: I* -> S O*", "t*: I* -> p q O*; x[new]: p -> S; y: q -> S"),
    "one-join-for-all": (
        "t*: I* -> S O*; u: J -> S",
        "t*: I* -> p O*; u: J -> q; x[new]: p q -> S",
    ),
    "back-from-all": ("t*: I -> S O*", "t*: I -> p O*; x[new]: p -> I; y: p -> S"),
    "fuse-a-rival": ("u[silent]: I -> p; t*: p J* -> O*", "t*: I J* -> O*", EDIT),
    "copy-that-joins": (ONE, "t: I -> a; u[like t]: I -> b; j: a b -> O", EDIT),
    "five-way-shortcut": (
        "t: I -> a b c d e",
        "t: I -> a b c d e; x[new]: I -> a b c d",
    ),
    "deep-side-branch": (
        "a: I -> p; b: p -> q; c: q -> r; d: r -> s; e: s -> v; f: v -> w; g: w -> O",
        "a: I -> k z; b: k -> l; c: l -> r; d: r -> m; e: m -> n; f: n -> o;"
        "x[new]: z -> y; g: o y -> O",
    ),
}


def built(name):
    return rewrite(name, *(RIGHT | WRONG)[name])
