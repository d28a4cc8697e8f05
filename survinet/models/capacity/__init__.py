"""How much capacity should each link get?"""
