"""What the provers found, kept by fingerprint in files that can be committed and merged."""
