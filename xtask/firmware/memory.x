/* Part of what qemu's mps2-an386 has, to be no roomier than a small chip. */
MEMORY
{
  FLASH : ORIGIN = 0x00000000, LENGTH = 512K
  RAM : ORIGIN = 0x20000000, LENGTH = 32K
}
