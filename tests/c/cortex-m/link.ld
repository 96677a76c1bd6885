/* Arm's MPS2 boards. The code that archives bring is kept apart, so that it can be measured. */

MEMORY
{
	CODE (rx) : ORIGIN = 0x00000000, LENGTH = 4M
	RAM (rw) : ORIGIN = 0x20000000, LENGTH = 4M
}

ENTRY(reset)

SECTIONS
{
	.vectors : { KEEP(*(.vectors)) } > CODE
	/* The debug lines of dropped functions point at address 0 and after, so keep clear of that. */
	.library 0x10000 : { *.a:*(.text .text.* .rodata .rodata.* .data.rel.ro*) } > CODE
	.text : { *(.text .text.* .rodata .rodata.*) } > CODE
	.library_ram : { *.a:*(.data .data.* .bss .bss.* COMMON) } > RAM
	.data : { *(.data .data.*) } > RAM
	.bss : { *(.bss .bss.* COMMON) } > RAM

	end = .;
	stack_top = ORIGIN(RAM) + LENGTH(RAM);

	/* Nothing unwinds. */
	/DISCARD/ : { *(.ARM.exidx* .ARM.extab*) }
}
