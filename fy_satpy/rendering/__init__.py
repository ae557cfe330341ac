"""Values as pictures: colours, lines and figures."""
