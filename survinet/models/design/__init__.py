"""Which links should be built?"""
