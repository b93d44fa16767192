"""What only readers' copies of earlier notebooks need. Nothing current may use it."""
