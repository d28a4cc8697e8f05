"""Which primary and backup path should each connection take?"""
