"""Proves the claims of a code from its recipe, without its words.

The rules are the verifier's own, but the structure that they judge is rebuilt by the constructions' classes,
and the constructions find the distance of an additive code by the same routine.
"""
