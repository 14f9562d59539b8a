"""Reading and writing mathematics: the one expression parser, and text and LaTeX printers."""
