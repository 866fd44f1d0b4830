"""One reader for each trace format, and the text files and archives that they share."""
