openapi: 3.0.3
info: {title: Lending, version: 1.0.0}
paths:
  /loans:
    get:
      responses: {'204': {description: Done}}
    delete:
      responses: {'204': {description: Done}}
