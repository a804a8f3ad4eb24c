import type { Timer } from '../../timing/sta/timer.ts'
import type { FlowContext } from './implement-block.ts'
export interface TimingClosure {
  placementTimer(): Timer | undefined
  close(context: FlowContext): Promise<{ clockBuffers: number; repairBuffers: number; holdBuffers: number }>
}
