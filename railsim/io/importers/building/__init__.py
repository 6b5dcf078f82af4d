"""From what any reader gives to a scenario: the lines, passing times, classes and station tracks."""
