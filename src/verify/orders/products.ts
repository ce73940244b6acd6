// Every product, as the verifier sees it.

import { blocks } from './blocks.js';
import { complexOrders } from './complex.js';
import { curves } from './curves.js';
import { flexibleOrders } from './flexible.js';
import type { VerifiedProduct } from './product.js';
import { storageOrders } from './storage.js';

export const VERIFIED_PRODUCTS: VerifiedProduct[] = [curves, blocks, flexibleOrders, complexOrders, storageOrders];
