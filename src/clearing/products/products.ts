// Every product, in the order in which it enters the model.

import { blocks } from './blocks.js';
import { complexOrders } from './complex.js';
import { curves } from './curves.js';
import { flexibleOrders } from './flexible.js';
import type { ClearedProduct } from './product.js';
import { storageOrders } from './storage.js';

export const CLEARED_PRODUCTS: ClearedProduct[] = [curves, blocks, flexibleOrders, complexOrders, storageOrders];
