"""The pages and files that runs and analyses leave for a reader."""
