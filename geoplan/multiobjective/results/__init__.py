"""Each method's answer as a result, for any analysis with several objectives."""
