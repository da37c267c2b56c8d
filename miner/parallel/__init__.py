"""Running a search's independent parts in other processes."""
