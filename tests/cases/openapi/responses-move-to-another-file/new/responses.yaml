'204': {description: Done}
