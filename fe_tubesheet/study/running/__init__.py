"""Running a study's points, and saving their results."""
