"""What several formats share: node names, named attributes and pieces of output."""
