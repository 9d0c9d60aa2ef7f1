openapi: 3.0.3
info: {title: Loans}
paths:
  /covers:
    get:
      responses:
        '200':
          description: The cover
          content:
            image/png: {schema: {type: string, format: binary}}
