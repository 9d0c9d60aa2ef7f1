openapi: 3.0.3
info: {title: Fines, version: 1.0.0, x-sunset: 2025-01-31}
paths:
  /loans:
    get:
      responses: {'204': {description: Done}}
