"""Tables in, figures out. Nothing here simulates."""
