"""Travel times over a window, accessibility and isochrones, as R5 defines them."""
