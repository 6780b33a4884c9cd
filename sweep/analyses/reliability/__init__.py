"""The probability of failure, by sampling, FORM or importance sampling."""
