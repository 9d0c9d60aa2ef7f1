openapi: 3.0.3
info: {title: Loans, version: 1.0.0}
paths:
  /loans:
    get:
      responses:
        '200': {description: The loans}
        '202': {description: Later}
        '429': {description: Too often}
