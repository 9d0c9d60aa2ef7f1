openapi: 3.0.3
info: {title: Loans, version: 1.0.0}
paths:
  /loans:
    get:
      responses: {'204': {description: Done}}
components:
  parameters:
    Page: {name: page, in: query, required: false, schema: {type: integer}}
  responses:
    Refused:
      description: Refused
      content: {application/json: {}}
  schemas:
    Fine: {type: number}
