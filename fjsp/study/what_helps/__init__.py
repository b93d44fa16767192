"""What each of five additions does for ICA and for the GA."""
