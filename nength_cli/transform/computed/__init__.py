"""Builds computed rows in bounded memory: the text, a cover, its cycle, and the jump table."""
