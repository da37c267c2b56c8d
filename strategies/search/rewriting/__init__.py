"""The one loop: sketch a net, then rewrite it."""
