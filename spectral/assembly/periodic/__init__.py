"""One cell of a periodic frame, and the endless structure that it makes."""
