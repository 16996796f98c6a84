"""The judge's own tests, as a scenario."""

import unittest

import test_judge
from rig.world import World


async def judge(world: World) -> None:
    """The judge fails each of a set of doctored records."""
    result = unittest.TestResult()
    unittest.defaultTestLoader.loadTestsFromModule(test_judge).run(result)
    world.expect(result.testsRun > 0, "the judge has no tests")
    world.problems += [f"{test}: {trace}" for test, trace in result.failures + result.errors]
