openapi: 3.1.0
info: {title: Loans, version: 1.0.0}
paths:
  /loans:
    post:
      deprecated: false
      parameters: [{name: page, in: query, deprecated: true, schema: {type: integer}}]
      requestBody:
        content:
          application/json:
            schema:
              properties:
                id: {type: string}
                due: {$ref: '#/components/schemas/Day'}
      responses: {'204': {description: Done}}
components: {schemas: {Day: {type: string}}}
