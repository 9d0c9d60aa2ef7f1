openapi: 3.0.3
info: {title: Loans, version: 1.0.0}
paths:
  /loans:
    get:
      parameters:
        - name: span
          in: query
          style: deepObject
          schema: {type: object, properties: {from: {type: integer}, to: {type: integer}}}
      responses: {'204': {description: Done}}
