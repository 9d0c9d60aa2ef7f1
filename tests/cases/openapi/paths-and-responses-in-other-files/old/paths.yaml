/loans:
  get:
    responses: {$ref: responses.yaml}
/fines:
  get:
    responses: {'204': {description: Done}}
