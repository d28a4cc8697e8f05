"""A network with an answer on it, as data: what pictures, the page and map files all show."""
