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
              required: [brnach]
              properties:
                branch: {type: string}
                code: {type: string, pattern: '^[A-Z]{2-3}$'}
                title: {type: String}
                tags: {type: array}
                note: {type: string, maxLenght: 9}
                days: {type: integer, maximum: '28'}
                tag: {$ref: '#/components/schemas/Tga'}
      responses: {'204': {description: Done}}
components: {schemas: {Tag: {type: string}}}
