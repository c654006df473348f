"""The stages of the formula language: reading text into a tree, evaluating a tree and printing one."""
