"""What a class asks of the program: which command to carry out, checking, and marking."""
