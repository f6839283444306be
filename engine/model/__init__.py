"""What is planned: scenarios, policies, the order rule, and the results that come back."""
