"""The public functions that estimate H by one method, their result class and its plots."""
