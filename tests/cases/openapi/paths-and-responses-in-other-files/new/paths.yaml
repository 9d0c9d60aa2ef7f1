/loans:
  get:
    responses: {$ref: responses.yaml}
