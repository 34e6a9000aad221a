# Your own files: set dataset.train and dataset.dev, each to a path or a list of paths.
name: files
