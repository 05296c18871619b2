"""The former name of `Solution.as_dict`."""

from symnoise.noise.solution import Solution

solution_record = Solution.as_dict
