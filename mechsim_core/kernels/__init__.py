"""All compiled code. It works on flat arrays, allocates nothing and knows no joint or load by kind."""
