"""One module for each file format, in folders by what the files hold."""
