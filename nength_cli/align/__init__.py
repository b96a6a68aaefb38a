"""Sequence against sequence or graph, and the record of an alignment."""
