"""The method ``heuristic``: local search beside the exact method, which guides it and re-solves regions."""
