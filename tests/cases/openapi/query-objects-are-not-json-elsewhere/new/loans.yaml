openapi: 3.0.3
info: {title: Loans, version: 1.0.0}
paths:
  /loans:
    get:
      parameters:
        - name: area
          in: query
          content: {application/json: {schema: {type: object, properties: {town: {type: string}}}}}
        - name: areas
          in: query
          schema: {type: array, items: {type: object, properties: {town: {type: string}}}}
        - name: towns
          in: query
          content: {application/json: {schema: {type: array, items: {type: string}}}}
      responses: {'204': {description: Done}}
