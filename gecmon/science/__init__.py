"""The method as pure functions and small state machines. See docs/method.md."""
