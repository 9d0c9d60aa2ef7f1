openapi: 3.0.3
info: {title: Loans, version: 1.0.0, description: 3GPP}
paths:
  /loans:
    post:
      requestBody:
        content:
          application/json:
            schema:
              type: object
              required: [branch]
              properties:
                branch: {type: string}
                code: {type: string, pattern: '^[A-Z]{2,3}$'}
                title: {type: string}
                tags: {type: array, items: {$ref: '#/components/schemas/Tag'}}
                note: {type: string, maxLength: 9}
                days: {type: integer, maximum: 14}
                tag: {$ref: '#/components/schemas/Tag'}
      responses: {'204': {description: Done}}
components: {schemas: {Tag: {type: string}}}
