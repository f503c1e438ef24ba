"""The long lists that a scenario holds, such as its retailers and their past sales."""
