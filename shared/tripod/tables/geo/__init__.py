"""Tables with geometry. The libraries of the `geo` extra are imported only when they are needed."""
