openapi: 3.1.0
info: {title: Loans, version: 1.0.0}
paths:
  /loans:
    post:
      deprecated: true
      x-sunset: 2025-06-15
      parameters: [{name: page, in: query, deprecated: false, schema: {type: integer}}]
      requestBody:
        content:
          application/json:
            schema:
              properties:
                id: {type: string, deprecated: true}
                due: {$ref: '#/components/schemas/Day', deprecated: true}
      responses: {'204': {description: Done}}
components: {schemas: {Day: {type: string}}}
