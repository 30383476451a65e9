"""The plots. Functions describe each as a ``Figure``, with no Qt; one ``Chart`` draws any of them."""
