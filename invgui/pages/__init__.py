"""The window's pages. `registry` lists them."""
