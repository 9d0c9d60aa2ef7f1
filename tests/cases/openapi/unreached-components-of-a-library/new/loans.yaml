openapi: 3.0.3
info: {title: Loans, version: 1.0.0}
paths: {}
components:
  parameters:
    Page: {name: page, in: query, required: true, schema: {type: integer}}
  responses:
    Refused:
      description: Refused
      content: {application/xml: {}}
  schemas:
    Fee: {type: number}
