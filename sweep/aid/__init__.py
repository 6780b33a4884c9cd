"""The design aid: results as one HTML file, which needs no network, server or Python."""
