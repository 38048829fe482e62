"""What a table says about itself in its headings, titles and footnotes."""
