// Serves the built page, at the port in `PORT` or else 8000.

import { serve } from "./server";

const [, address] = await serve("dist", Number(process.env["PORT"] ?? 8000));
console.log(`The playground is at ${address}`);
