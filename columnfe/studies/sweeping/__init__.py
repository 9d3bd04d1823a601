"""Many runs of one case: planning them, running them side by side, and keeping them."""
