openapi: 3.1.0
info: {title: Loans, version: 1.0.0}
paths:
  /holds:
    x-stability-level: draft
    post:
      parameters: [{$ref: '#/components/parameters/Page'}]
      requestBody:
        content: {application/json: {schema: {$ref: '#/components/schemas/Hold'}}}
      responses: {'204': {description: Done}}
  /fines:
    get: {x-stability-level: alpha, responses: {'204': {description: Done}}}
  /loans:
    post:
      requestBody:
        content:
          application/json:
            schema:
              properties:
                shelf: {$ref: '#/components/schemas/Shelf', x-stability-level: draft}
                note: {type: string, x-stability-level: draft}
      responses: {'204': {description: Done}}
components:
  parameters:
    Page: {name: page, in: query, required: false, schema: {type: integer}}
  schemas:
    Hold: {type: object}
    Shelf: {type: string}
