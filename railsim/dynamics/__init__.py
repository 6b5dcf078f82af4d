"""Speed profiles and running times: from given times, or from constant rates."""
